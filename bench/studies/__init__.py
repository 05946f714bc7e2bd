"""A study is a function that runs trials on a `Bench`, and reports on them."""
