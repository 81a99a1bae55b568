"""Where the sources say more than a valid intent can, and what a deploy would then do besides marking."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ..compiler.plan import Plan
from ..dialects.netconf import XmlDialect
from ..dialects.objects import Dependency
from ..model.errors import SrteError
from ..model.policy import Policy, templates_named
from ..model.problem import Key, Problem, Where
from .draft import Draft


def trim(errors: Sequence[Problem], drafts: Mapping[str, Draft], notes: list[str]) -> None:
    """Removes from the drafts whatever causes an error.

    A static policy goes whole, since adopting the rest would delete from the router what was left out.
    """
    trimmed: set[str] = set()
    for problem in errors:
        steps = {name: key for name, key in problem.where.steps if key}
        if "headend" not in steps:
            continue
        draft = drafts[str(steps["headend"][0])]
        concerned = [policy for policy in _suspects(steps, draft) if _concerns(problem, policy)]
        if static := [policy for policy in concerned if policy.delivery != "bgp"]:
            for policy in static:
                del draft.policies[policy.color, policy.endpoint]
                notes.append(f"{draft.name}, {policy}: the policy is left out: {problem.message}")
        elif problem.waivable:
            # An earlier error may have taken its policy. The next round shows whether this one remains.
            if draft.name in trimmed or draft.lenient:
                continue
            draft.lenient = True
        elif concerned and "policy" in steps:
            policy, preference = concerned[0], steps.get("candidate-path")
            del draft.policies[policy.color, policy.endpoint]
            if preference and (paths := tuple(path for path in policy.paths if (path.preference,) != preference)):
                draft.policies[policy.color, policy.endpoint] = policy._replace(paths=paths)
            notes.append(f"{problem.where}: the {'path' if preference else 'policy'} is left out: {problem.message}")
        else:
            continue
        trimmed.add(draft.name)
    if not trimmed:
        found = "\n".join(str(replace(problem, file=None)) for problem in errors)
        raise SrteError(f"The sources do not make a valid intent.\n{found}")


def _suspects(steps: Mapping[str, Key], draft: Draft) -> Iterable[Policy]:
    """An error within a policy is about that one alone, which saves a search of them all for each error."""
    match steps.get("policy"):
        case (int(color), str(endpoint)) if "template" not in steps:
            return [draft.policies[color, endpoint]] if (color, endpoint) in draft.policies else []
    return draft.policies.values()


def _concerns(problem: Problem, policy: Policy) -> bool:
    """Whether the error is about this policy. One that only costs a name is not: the name goes, its object stays."""
    steps = problem.where.steps
    if problem.waivable and steps[-1][0] in ("name", "description"):
        return False
    templates = (("template", (number,)) for number in templates_named([policy]))
    return Where().policy(policy).steps[0] in steps or any(step in steps for step in templates)


def side_effects(draft: Draft, plan: Plan) -> Iterator[str]:
    """Warns of what is left out although it has our mark, since the next deploy would remove it from the router."""
    if draft.source is None:
        return
    dialect, headend = draft.source.dialect, plan.headends[draft.name].headend
    if not (headend.bgp_policies or any(entry.owned for entry in draft.objects.values())):
        return
    # Command lines say what the XML says, which is much quicker to make. They also own the lines that we do not know.
    more_lines = draft.source.parsed.unknown_nodes if dialect.transport == "cli" else {}
    dialect = XmlDialect(dialect.model) if dialect.transport == "cli" else dialect
    wanted = dialect.from_model(headend)
    for ref, entry in draft.objects.items():
        if entry.owned and (ref not in wanted or wanted[ref].tree != entry.tree or ref in more_lines):
            why = "is for a BGP route that no source holds" if entry.provides == Dependency("binding") else "we own"
            yield f"a deploy would {'change' if ref in wanted else 'remove'} {ref}, which {why}"
    static = dialect.from_model(replace(headend, policies=headend.static_policies)) if headend.bgp_policies else wanted
    for ref in wanted:
        if ref not in static and not (ref in draft.objects and draft.objects[ref].owned):
            yield f"a deploy would write {ref}, for the templates that the BGP routes name"
