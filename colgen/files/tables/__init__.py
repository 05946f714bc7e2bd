"""What the cells of planners' tables mean.

`flows`, `doors`, `distances`, `allowed`, `settings` and `plans` each read one kind of sheet, and
`assembly` makes an instance. Whatever is assumed or left unused is said in the `notes`, and
whatever is ambiguous is refused.
"""
