"""The dock from above, from where its doors stand to how it is shared among pages."""
