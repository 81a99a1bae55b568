"""The random intents. From each to the next, every headend needs every step of a rollout."""

from tests.support.intents import headend, path, policy, template

# The policies that every intent has, by color.
NEW_TEMPLATE, NEW_NAME, TO_STATIC, TO_BGP, NEW_PREFERENCE = 10, 11, 12, 13, 14


def names_of(chance):
    """By the lab's name of each router. Now and then, one is renamed, or two swap their names."""
    names = [f"{chance.choice(['pe', 'pe', 'pe', 'lon-pe'])}{number}" for number in (1, 2, 3)]
    if chance.random() < 0.1:
        names[:2] = reversed(names[:2])
    return dict(zip(("pe1", "pe2", "pe3"), names, strict=True))


def headends_and_templates(chance, run, generation, names):
    """`generation` counts the intents that the network has come to hold, this one included."""

    def random_path(preference):
        named = {"template": chance.choice([None, 1, 2, 3]), "nrp": chance.choice([None, 1, 2])}
        stated = {key: value for key, value in named.items() if value}
        return path(preference, chance.sample(range(16, 20), 2), **stated)

    def random_policy(color):
        paths = map(random_path, chance.sample([100, 200, 300], chance.randint(1, 2)))
        return policy(*paths, color=color, delivery=chance.choice(["bgp", "bgp", "static"]))

    deliveries = ("static", "bgp") if generation % 2 else ("bgp", "static")
    always = (
        policy(path(template=100 + run), color=NEW_TEMPLATE),
        policy(color=NEW_NAME, delivery="static", name=f"run-{run}"),
        policy(color=TO_STATIC, delivery=deliveries[0]),
        policy(color=TO_BGP, delivery=deliveries[1]),
        policy(path(preference_in(generation)), color=NEW_PREFERENCE),
    )
    headends = [
        headend(
            *always, *map(random_policy, chance.sample(range(1, 5), chance.randint(0, 3))), number=number, name=name
        )
        for number, name in enumerate(names.values(), 1)
    ]
    return headends, [template(number, chance.choice([10, 50])) for number in (1, 2, 3, 100 + run)]


def preference_in(generation):
    return 100 + 100 * (generation % 2)
