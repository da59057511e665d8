"""What a run hands on: `report.json` for programs and `report.html` for people."""

from dashboard.report.record import summary

__all__ = ["summary"]
