"""Where version 0.1.0 kept what is now in `circuits`. Users' programs and pickles name these modules."""
