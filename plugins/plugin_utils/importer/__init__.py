"""An intent from what exists: routers' configurations and another controller's updates."""
