"""What a leg costs, and which limits it breaks.

A ``voyage`` binds the ``settings`` to a vessel, two ends and a time, and makes their ``costing``.
Every leg is costed in ``leg_costs`` and tested in ``compliance``, whether it is an arc of a
network, a piece of a ``dense_log`` or a leg of a track under ``evaluation``.
"""
