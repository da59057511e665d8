"""What a run hands on: `report.json` for programs and `report.html` for people."""

from dashboard.report.page import html_report
from dashboard.report.record import summary

__all__ = ["html_report", "summary"]
