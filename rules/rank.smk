rule rank_portfolio:
    """Rank facilities and blocks."""
    input:
        assessment=project.validated("assessment"),
        facilities="results/facilities.csv",
        surveys="results/surveys.csv",
        repairs="results/repairs.csv",
        rates="results/rates.csv",
        forecast_rates="results/forecast_rates.csv",
        forecast="results/forecast.csv",
        block_forecast="results/block_forecast.csv",
        lifetime="results/lifetime.csv",
        capacity="results/capacity.csv",
    output:
        ranking="results/ranking.csv",
        block_ranking="results/block_ranking.csv",
        receipt=project.receipt("rank_portfolio"),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("rank_portfolio", "ranking", "seed", "forecast.horizon"),
    script:
        "../scripts/rank_portfolio.py"
