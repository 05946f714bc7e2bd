"""Reading and writing files, with one module per format."""
