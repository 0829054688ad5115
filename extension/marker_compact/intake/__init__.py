"""From what the reader found in a document to a pattern of the project, as plain data."""
