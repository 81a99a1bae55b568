"""From a link-state database (model/link_state.py) to a topology. It starts in convert.py."""
