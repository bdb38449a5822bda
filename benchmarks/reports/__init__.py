"""What is shown: tables and plots, made from saved results."""
