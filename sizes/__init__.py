"""The studies behind `make sizes`, which measure how often whole tests reject."""
