"""From bytes to cells: text in any encoding and dialect, workbooks, archives."""
