"""The search that cools soft pieces under pressure."""
