"""Fills in the admin's forms as a person would."""


def page_of(row):
    return f"/admin/{row._meta.app_label}/{row._meta.model_name}/{row.pk}/change/"


def filled_in(client, url):
    """What the page would send if it were saved untouched."""
    page = client.get(url).context
    forms = [page["adminform"].form]
    for inline in page["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.initial_forms]
    shown = {field.html_name: field.value() for form in forms for field in form}
    return {name: value for name, value in shown.items() if value is not None}


def edit(client, row, **changes):
    """Open a row's page, change some fields, and save."""
    url = page_of(row)
    return client.post(url, filled_in(client, url) | changes, follow=True)
