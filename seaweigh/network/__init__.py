"""The network, and how a voyage becomes one."""
