from prometheus_client.parser import text_string_to_metric_families


def total(text, name, **labels):
    """The sum of the series of a scrape that have these labels."""
    samples = (each for family in text_string_to_metric_families(text) for each in family.samples)
    return sum(s.value for s in samples if s.name == name and labels.items() <= s.labels.items())
