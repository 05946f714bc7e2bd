"""What the page is made of: its templates, style and script, and the data for them."""
