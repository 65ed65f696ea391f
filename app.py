"""The Cellfront dashboard. Start it with `cellfront app`."""

from pages.parts.shared.navigation import run_app

run_app()
