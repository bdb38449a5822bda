"""Scripts for those who work on pzxsum. They are no part of the package."""
