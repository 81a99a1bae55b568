templates:
  - id: {{ number }}
  - id: !vault 1
