"""Reading tables, recordings and electrode names; simulating cohorts."""
