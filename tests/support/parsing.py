"""What a dialect and its data model make of a text."""


def imported(dialect, text):
    return dialect.model.to_model(dialect.parse(text))


def missing_in(dialect, text, headend):
    return dialect.model.missing_prerequisites(dialect.parse(text), headend)
