"""A plant as its ERP exports it: orders, routings, work centres, crews and progress."""
