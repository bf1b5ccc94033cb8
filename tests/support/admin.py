"""Fills in the admin's forms as a person would."""


def edit(client, row, **changes):
    """Open a row's page, change some fields, and save."""
    url = f"/admin/{row._meta.app_label}/{row._meta.model_name}/{row.pk}/change/"
    page = client.get(url).context
    forms = [page["adminform"].form]
    for inline in page["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.initial_forms]
    shown = {field.html_name: field.value() for form in forms for field in form}
    filled = {name: value for name, value in shown.items() if value is not None}
    return client.post(url, filled | changes, follow=True)
