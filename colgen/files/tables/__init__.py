"""What the cells of planners' tables mean.

`flows`, `doors`, `distances`, `allowed`, `settings` and `plans` each read one kind of sheet, and
`assembly` makes an instance. Whatever is assumed is said in a note, and whatever is ambiguous is
refused.
"""
