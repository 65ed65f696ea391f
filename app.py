"""The Cellfront dashboard. Start it with `cellfront app`."""

from pages.parts.navigation import run_app

run_app()
