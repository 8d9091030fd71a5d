from .comparison import (
    plot_agreement as plot_agreement,
    plot_measure as plot_measure,
    plot_routes as plot_routes,
    plot_shares as plot_shares,
)
from .experts import plot_experts as plot_experts
from .front import plot_front as plot_front, plot_parallel as plot_parallel
from .map import plot_map as plot_map, plot_snapshots as plot_snapshots
from .ship import plot_gz as plot_gz, plot_polar as plot_polar
from .ship_log import plot_residuals as plot_residuals
from .style import save_figure as save_figure
from .timeline import plot_timeline as plot_timeline
from .weights import (
    plot_fit as plot_fit,
    plot_intervals as plot_intervals,
    plot_triangle as plot_triangle,
)
