"""Intents on the maps of the topohub package."""

import json
import random
from collections import Counter
from typing import Any

import networkx as nx
import topohub

MICROSECONDS_PER_KM = 5  # light in a fibre
FIRST_NODE_LABEL = 16000  # of the default SRGB
PRIMARY, BACKUP = 200, 100


def load_map(name: str) -> "nx.Graph[str]":
    """Each link has its `delay`, by its length, and an `igp` metric that rises with it in a few steps."""
    data, graph = topohub.get(name), nx.Graph()
    for edge in data["edges"]:
        delay = max(1, round(edge["dist"] * MICROSECONDS_PER_KM))
        graph.add_edge(f"r{edge['source']}", f"r{edge['target']}", delay=delay, igp=10 * (1 + delay // 2000))
    return graph


def choose_headends(graph: "nx.Graph[str]", count: int) -> list[str]:
    """From the largest part in which every two nodes have a link-disjoint pair of paths."""
    without_bridges = nx.restricted_view(graph, (), list(nx.bridges(graph)))
    return sorted(random.Random(1).sample(sorted(max(nx.connected_components(without_bridges), key=len)), count))


def indexes(graph: "nx.Graph[str]") -> dict[str, int]:
    return {name: index for index, name in enumerate(sorted(graph), 1)}


def router_id(index: int) -> str:
    return f"10.0.{index // 256}.{index % 256}"


def adjacency_labels(graph: "nx.Graph[str]") -> dict[tuple[str, str], int]:
    """Of each direction of a link. Every node counts its own from the same number, as routers do."""
    labels, degrees = {}, Counter[str]()
    for one, other in graph.edges:
        degrees.update((one, other))
        labels[one, other], labels[other, one] = 24000 + degrees[one], 24000 + degrees[other]
    return labels


def mesh_intent(graph: "nx.Graph[str]", headends: list[str]) -> str:
    """A full mesh, each policy with a primary of least delay and a link-disjoint backup."""
    nodes = [{"name": name, "router-id": router_id(index), "index": index} for name, index in indexes(graph).items()]
    labels = adjacency_labels(graph)
    links = [
        {"from": one, "to": other, **metrics, "label": labels[one, other], "reverse": {"label": labels[other, one]}}
        for one, other, metrics in graph.edges(data=True)
    ]
    paths = [
        {"preference": PRIMARY, "template": 1, "compute": {"minimize": "min-delay"}},
        {"preference": BACKUP, "template": 1, "compute": {"minimize": "min-delay", "disjoint": {"from": PRIMARY}}},
    ]
    return (
        "controller: {asn: 65000, router-id: 192.0.2.100}\n"
        "templates: [{id: 1, hot-standby: true}]\n"
        + _listed("headends", [{"name": name, "platform": "reference"} for name in headends])
        + _listed("meshes", [{"color": 100, "candidate-paths": paths}])
        + f"topology:\n{_listed('  nodes', nodes)}{_listed('  links', links)}"
    )


def _listed(key: str, entries: list[dict[str, Any]]) -> str:
    return f"{key}:\n" + "".join(f"    - {json.dumps(entry)}\n" for entry in entries)
