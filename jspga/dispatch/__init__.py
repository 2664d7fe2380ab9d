"""Builds a schedule one decision at a time, by a dispatching rule or by a policy of a user."""
