"""Plotly figures, each a function of plain data, shared by the pages and the report."""
