"""What a report is made of: `present` makes these parts, and `publish` lays them out."""
