"""Results as pages, plots and notebook tables. No result imports this: see `display`."""
