"""Running, watching and cancelling work, and recording it in the history."""
