"""Workbooks (xlsx, xls and ods) as a tab-separated text for each sheet."""
