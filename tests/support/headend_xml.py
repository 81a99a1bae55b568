"""Small pieces of srte-headend configuration, for tests that speak NETCONF."""

HEADEND = "urn:srte:policy:headend"
EVERYTHING = f'<sr-policy xmlns="{HEADEND}"/>'


def operation(name):
    return f' xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" nc:operation="{name}"' if name else ""


def sr_policy(content):
    return f'<sr-policy xmlns="{HEADEND}">{content}</sr-policy>'


def template(number, content="", action=None):
    return sr_policy(f"<templates><template{operation(action)}><id>{number}</id>{content}</template></templates>")


def policy(endpoint="192.0.2.2", path_content=""):
    segments = "<segments><segment><index>1</index><label>16002</label></segment></segments>"
    lists = f"<segment-lists><segment-list><index>1</index>{segments}</segment-list></segment-lists>"
    path = f"<candidate-path><preference>100</preference>{path_content}{lists}</candidate-path>"
    keys = f"<color>100</color><endpoint>{endpoint}</endpoint>"
    return sr_policy(f"<policies><policy>{keys}<candidate-paths>{path}</candidate-paths></policy></policies>")


def templates_in(data):
    """Each template's leaves, by its ID."""
    return {
        int(entry.findtext("{*}id")): {
            leaf.tag.rpartition("}")[2]: leaf.text for leaf in entry if not len(leaf) and leaf.tag != f"{{{HEADEND}}}id"
        }
        for entry in data.iterfind("{*}sr-policy/{*}templates/{*}template")
    }


def templates_of(session, datastore="running"):
    return templates_in(session.get_config(datastore, EVERYTHING))
