"""The report for a board: one document, written as HTML, as PDF and as a workbook."""
