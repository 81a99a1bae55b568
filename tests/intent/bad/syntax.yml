templates:
  - id: 1
	name: indented with a tab
