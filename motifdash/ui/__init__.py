"""The page. Each panel answers a request from the browser with a view; figures are pure functions."""
