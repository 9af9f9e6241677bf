"""Figures as plain dicts, which cost a hundredth of what plotly.express does."""
