"""What each command does. Only these modules import the library, and only once the arguments are parsed."""
