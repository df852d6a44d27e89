"""Pictures of a result: an SVG chart, a report in one file, and the views of the dashboard."""
