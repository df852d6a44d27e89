"""A service's metrics. They are not published, so they are read from inside its container."""

from prometheus_client.parser import text_string_to_metric_families

READ_METRICS = """
import http.client
connection = http.client.HTTPConnection("127.0.0.1", 9090)
connection.request("GET", "/metrics")
print(connection.getresponse().read().decode())
"""


def total(text, name, **labels):
    """The sum of a metric's samples that have these labels."""
    return sum(
        sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
        if sample.name == name and labels.items() <= sample.labels.items()
    )
