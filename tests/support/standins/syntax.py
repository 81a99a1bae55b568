"""The two ways in which a stand-in keeps its configuration. Both refuse whatever they have no pattern for."""

import re

from tests.support.standins.router import Rejected


class Form:
    """A line as a regular expression, and the line that removes it, with {0}, {1}... for the groups.

    Lines that are removed alike replace each other, unless `fixed`. With forms `inside`, the line opens a view.
    """

    def __init__(self, pattern, removal, *inside, fixed=False):
        self.pattern, self.removal, self.inside, self.fixed = re.compile(pattern), removal, inside, fixed


class Views:
    """A configuration maps each removal to its line and to the configuration inside it."""

    def __init__(self, *forms, exit="exit", closing=None):
        self.forms, self.exit, self.closing = forms, exit, closing  # `closing` is shown at the end of each view

    def apply(self, configuration, views, line):
        forms = self.forms
        for view in views:
            form, removal = _form_of(view, forms)
            configuration, forms = configuration.setdefault(removal, (view, {}))[1], form.inside
        if line == self.exit and views:
            views.pop()
        elif line in configuration:
            del configuration[line]
        else:
            form, removal = _form_of(line, forms)
            earlier, inside = configuration.get(removal, (line, {}))
            if form.fixed and earlier != line:
                raise Rejected(f"{earlier} exists")
            configuration[removal] = (line, inside)
            if form.inside:
                views.append(line)

    def show(self, configuration, indent=""):
        text = ""
        for line, inside in configuration.values():
            text += f"{indent}{line}\n{self.show(inside, indent + ' ')}"
            if inside and self.closing:
                text += f"{indent}{self.closing}\n"
        return text

    def lines(self, configuration, above=()):
        """Each line after the views that it stands in, as a tuple. A `check` reads these."""
        for line, inside in configuration.values():
            yield (*above, line)
            yield from self.lines(inside, (*above, line))


def _form_of(line, forms):
    for form in forms:
        if match := form.pattern.fullmatch(line):
            return form, form.removal.format(*match.groups())
    raise Rejected("unknown command")


class Paths:
    """A configuration maps each path to its line without the prefix.

    A pattern describes such a line. Its group `value`, if it has one, ends it and replaces an earlier value. One
    without is a list's entry or a presence container, which also comes to be through a longer line.
    """

    def __init__(self, *patterns, prefix="set ", removal=r"delete (.+)"):
        self.patterns, self.prefix, self.removal = [re.compile(each) for each in patterns], prefix, re.compile(removal)

    def apply(self, configuration, _views, line):
        if removal := self.removal.fullmatch(line):
            doomed = [path for path, held in configuration.items() if f"{held} ".startswith(f"{removal[1]} ")]
            if not doomed:
                raise Rejected("statement not found")
            for path in doomed:
                del configuration[path]
            return
        rest = line.removeprefix(self.prefix)
        if rest == line or not (match := self._match(rest)):
            raise Rejected("syntax error")
        path = rest[: match.start("value")].rstrip() if "value" in match.groupdict() else rest
        for above in (path[: space.start()] for space in re.finditer(" ", path)):
            if (entry := self._match(above)) and "value" not in entry.groupdict():
                configuration.setdefault(above, above)
        configuration[path] = rest

    def show(self, configuration):
        parents = {line[: space.start()] for line in configuration.values() for space in re.finditer(" ", line)}
        return "".join(f"{self.prefix}{line}\n" for line in configuration.values() if line not in parents)

    def lines(self, configuration):
        return list(configuration.values())

    def _match(self, line):
        return next(filter(None, (pattern.fullmatch(line) for pattern in self.patterns)), None)
