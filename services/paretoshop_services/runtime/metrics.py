"""Prometheus metrics. Unless they are served they cost nothing, not even the library's import."""

from collections.abc import Callable
from typing import Any, Literal

from paretoshop.errors import ParetoshopError

_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120)

_declared: list["Metric"] = []


class Metric:
    """Declared at the top of the module that records it, so each role serves only its own."""

    def __init__(
        self, kind: Literal["Counter", "Gauge", "Histogram"], name: str, text: str, *labels: str
    ) -> None:
        self._kind, self._name, self._text, self._labels = kind, name, text, labels
        self._family: Any = None
        _declared.append(self)

    def record(self, value: float, *labels: str) -> None:
        """Add to a counter, or put a sample in a histogram."""
        if self._family is not None:
            series = self._series(labels)
            (series.inc if self._kind == "Counter" else series.observe)(value)

    def track(self, read: Callable[[], float], *labels: str) -> None:
        """Have a gauge call `read` at each scrape. Call this once the server has started."""
        if self._family is not None:
            self._series(labels).set_function(read)

    def enable(self) -> None:
        import prometheus_client

        extra = {"buckets": _BUCKETS} if self._kind == "Histogram" else {}
        create = getattr(prometheus_client, self._kind)
        self._family = create(f"paretoshop_{self._name}", self._text, self._labels, **extra)

    def _series(self, labels: tuple[str, ...]) -> Any:
        return self._family.labels(*labels) if labels else self._family


def serve_metrics(host: str, port: int) -> None:
    import prometheus_client

    for metric in _declared:
        metric.enable()
    try:
        prometheus_client.start_http_server(port, host.strip("[]"))
    except OSError as error:
        cause = f"cannot serve metrics on port {port}: {error.strerror}"
        raise ParetoshopError(f"{cause}. Choose another --metrics-port") from None
