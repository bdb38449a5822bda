"""The built-in rules. Each is a matcher, which only looks, and an applier."""
