"""Speed targets, as ratios measured in one run. `scripts/bench` runs it; docs/performance.md has the method."""
