"""The protocol operations (RFC 6241, section 7): from a request's XML to the content of its reply."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from xml.sax.saxutils import escape

from lxml import etree

from ..transport.netconf.framing import BASE_1_0, BASE_1_1, MONITORING, NETCONF, Element, local_name, parse
from .datastores import Datastores
from .errors import Rejected
from .modules import netconf_state
from .schema import ServerSchema
from .subtree import apply_filter
from .tree import Tree, as_xml, edited

_DEFAULT_CONFIRM_TIMEOUT = 600


@dataclass(frozen=True)
class ServerCapabilities:
    """What a server offers. Without a candidate, running is writable instead."""

    candidate: bool = True
    confirmed_commit: bool = True
    validate: bool = True
    base_1_1: bool = True

    def uris(self) -> Iterator[str]:
        yield from (BASE_1_0, BASE_1_1) if self.base_1_1 else (BASE_1_0,)
        offered = {
            "candidate:1.0": self.candidate,
            "writable-running:1.0": not self.candidate,
            "confirmed-commit:1.0": self.candidate and self.confirmed_commit,
            "confirmed-commit:1.1": self.candidate and self.confirmed_commit,
            "validate:1.0": self.validate,
            "validate:1.1": self.validate,
            "rollback-on-error:1.0": True,
        }
        yield from (f"urn:ietf:params:netconf:capability:{name}" for name, on in offered.items() if on)
        yield f"{MONITORING}?module=ietf-netconf-monitoring&revision=2010-10-04"


class _Parameters:
    """A request's children. One that is unknown, or in another namespace than the request, is rejected."""

    def __init__(self, request: Element, *known: str) -> None:
        namespace = request.tag.removesuffix(local_name(request))
        self.given = {element.tag.removeprefix(namespace): element for element in request}
        for name, element in self.given.items():
            if name not in known or element.tag != namespace + name:
                tag = "unknown-namespace" if local_name(element) in known else "unknown-element"
                raise Rejected(tag, f"{local_name(request)} takes no {element.tag}.", bad_element=local_name(element))

    def required(self, name: str) -> Element:
        if name not in self.given:
            raise Rejected("missing-element", f"The parameter {name} is missing.", bad_element=name)
        return self.given[name]

    def text(self, name: str) -> str | None:
        return (self.given[name].text or "").strip() if name in self.given else None

    def choice(self, name: str, default: str, *others: str) -> str:
        value = self.text(name) or default
        if value not in (default, *others):
            raise Rejected("invalid-value", f"{name} cannot be {value!r} here.", bad_element=name)
        return value

    def number(self, name: str) -> int:
        text = (self.required(name).text or "").strip()
        if not re.fullmatch(r"[1-9][0-9]{0,9}", text):
            raise Rejected("invalid-value", f"{name} cannot be {text!r}.", bad_element=name)
        return int(text)


@dataclass
class Operations:
    """Those of one session."""

    session: int
    schema: ServerSchema
    capabilities: ServerCapabilities
    datastores: Datastores
    state: Callable[[], str]
    kill: Callable[[int], bool]

    def perform(self, request: Element) -> str:
        """Returns <data>, or nothing for plain success."""
        offers = self.capabilities
        operations: dict[str, tuple[Callable[[Element], str | None], bool]] = {
            f"{{{NETCONF}}}get": (self._get, True),
            f"{{{NETCONF}}}get-config": (self._get_config, True),
            f"{{{NETCONF}}}edit-config": (self._edit_config, True),
            f"{{{NETCONF}}}copy-config": (self._copy_config, True),
            f"{{{NETCONF}}}lock": (self._lock, True),
            f"{{{NETCONF}}}unlock": (self._unlock, True),
            f"{{{NETCONF}}}close-session": (self._close_session, True),
            f"{{{NETCONF}}}kill-session": (self._kill_session, True),
            f"{{{NETCONF}}}validate": (self._validate, offers.validate),
            f"{{{NETCONF}}}commit": (self._commit, offers.candidate),
            f"{{{NETCONF}}}discard-changes": (self._discard_changes, offers.candidate),
            f"{{{NETCONF}}}cancel-commit": (self._cancel_commit, offers.candidate and offers.confirmed_commit),
            f"{{{MONITORING}}}get-schema": (self._get_schema, True),
        }
        operation, offered = operations.get(request.tag, (None, False))
        if not operation or not offered:
            raise Rejected("operation-not-supported", f"This server does not offer {request.tag}.")
        return operation(request) or ""

    def _get(self, request: Element) -> str:
        content = as_xml(self.datastores.running) + self.state() + netconf_state(self.schema.modules.values())
        return self._filtered(content, _Parameters(request, "filter"))

    def _get_config(self, request: Element) -> str:
        parameters = _Parameters(request, "source", "filter")
        return self._filtered(as_xml(self.datastores.read(self._datastore(parameters, "source"))), parameters)

    def _filtered(self, content: str, parameters: _Parameters) -> str:
        subtree = parameters.given.get("filter")
        if subtree is None:
            return f"<data>{content}</data>"
        if subtree.get("type", subtree.get(f"{{{NETCONF}}}type", "subtree")) != "subtree":
            raise Rejected("bad-attribute", "Only subtree filters are offered.", bad_attribute="type")
        data = parse(f'<data xmlns="{NETCONF}">{content}</data>'.encode())
        apply_filter(data, subtree, self.schema.shape)
        return etree.tostring(data, encoding="unicode")

    def _edit_config(self, request: Element) -> None:
        parameters = _Parameters(request, "target", "default-operation", "test-option", "error-option", "config")
        target = self._writable(parameters)
        default = parameters.choice("default-operation", "merge", "replace", "none")
        parameters.choice("error-option", "stop-on-error", "rollback-on-error")  # Every edit is atomic.
        test = parameters.choice("test-option", "test-then-set", "set", "test-only")
        base = {} if default == "replace" else self.datastores.read(target)
        tree = self._edited(base, parameters.required("config"), default)
        if test == "test-only":
            self.datastores.validate(tree)
        else:
            self.datastores.write(target, tree, self.session)

    def _copy_config(self, request: Element) -> None:
        parameters = _Parameters(request, "target", "source")
        self.datastores.write(self._writable(parameters), self._source(parameters), self.session)

    def _validate(self, request: Element) -> None:
        self.datastores.validate(self._source(_Parameters(request, "source")))

    def _lock(self, request: Element) -> None:
        self.datastores.lock(self._datastore(_Parameters(request, "target"), "target"), self.session)

    def _unlock(self, request: Element) -> None:
        self.datastores.unlock(self._datastore(_Parameters(request, "target"), "target"), self.session)

    def _commit(self, request: Element) -> None:
        known = ("confirmed", "confirm-timeout", "persist", "persist-id") if self.capabilities.confirmed_commit else ()
        parameters = _Parameters(request, *known)
        timeout = None
        if "confirmed" in parameters.given:
            stated = "confirm-timeout" in parameters.given
            timeout = parameters.number("confirm-timeout") if stated else _DEFAULT_CONFIRM_TIMEOUT
        self.datastores.commit(self.session, timeout, parameters.text("persist"), parameters.text("persist-id"))

    def _cancel_commit(self, request: Element) -> None:
        self.datastores.cancel_commit(self.session, _Parameters(request, "persist-id").text("persist-id"))

    def _discard_changes(self, _request: Element) -> None:
        self.datastores.discard(self.session)

    def _close_session(self, _request: Element) -> None:
        self.datastores.session_ended(self.session)

    def _kill_session(self, request: Element) -> None:
        victim = _Parameters(request, "session-id").number("session-id")
        if victim == self.session or not self.kill(victim):
            raise Rejected("invalid-value", f"There is no other session {victim}.", bad_element="session-id")

    def _get_schema(self, request: Element) -> str:
        parameters = _Parameters(request, "identifier", "version", "format")
        name = (parameters.required("identifier").text or "").strip()
        module = self.schema.modules.get(name)
        is_yang = (parameters.text("format") or "yang").rpartition(":")[2] == "yang"
        if not module or not is_yang or parameters.text("version") not in (None, module.revision):
            raise Rejected("invalid-value", f"There is no schema {name} in that version and format.")
        return f'<data xmlns="{MONITORING}">{escape(module.text)}</data>'

    def _edited(self, tree: Tree, config: Element, default_operation: str) -> Tree:
        return edited(tree, self.schema.shape, self.schema.normalised(config), default_operation)

    def _source(self, parameters: _Parameters) -> Tree:
        inline = parameters.required("source").find(f"{{{NETCONF}}}config")
        if inline is not None:
            return self._edited({}, inline, "merge")
        return self.datastores.read(self._datastore(parameters, "source"))

    def _datastore(self, parameters: _Parameters, name: str) -> str:
        offered = ("running", "candidate") if self.capabilities.candidate else ("running",)
        named = list(_Parameters(parameters.required(name), *offered).given)
        if len(named) != 1:
            raise Rejected("invalid-value", f"{name} must name one datastore.", bad_element=name)
        return named[0]

    def _writable(self, parameters: _Parameters) -> str:
        target = self._datastore(parameters, "target")
        if target == "running" and self.capabilities.candidate:
            raise Rejected("operation-not-supported", "Running is not writable. Edit the candidate, and commit.")
        return target
