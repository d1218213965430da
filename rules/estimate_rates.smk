rule regress_environment:
    """Relate the fitted rates to the environment."""
    input:
        facilities="results/facilities.csv",
        fits="results/fits.csv",
    output:
        regression="results/regression.csv",
        correlations="results/correlations.csv",
        warnings=project.warnings("regress_environment"),
        receipt=project.receipt("regress_environment"),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("regress_environment", "environment"),
    script:
        "../scripts/regress_environment.py"


rule estimate_rates:
    """Give every member type a rate and an interval, drawing on the whole portfolio."""
    input:
        evidence="results/evidence.csv",
        fits="results/fits.csv",
        facilities="results/facilities.csv",
        regression="results/regression.csv",
    output:
        rates="results/rates.csv",
        forecast_rates="results/forecast_rates.csv",
        portfolio_model="results/portfolio_model.csv",
        warnings=project.warnings("estimate_rates"),
        receipt=project.receipt("estimate_rates"),
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request(
            "estimate_rates", "scales", "fit", "environment", "pooling", "forecast.rates"
        ),
    script:
        "../scripts/estimate_rates.py"
