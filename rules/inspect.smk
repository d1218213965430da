rule plan_inspections:
    """Cost inspection schedules, and date the next inspections."""
    input:
        assessment=project.validated("assessment"),
        facilities="results/facilities.csv",
        repairs="results/repairs.csv",
        evidence="results/evidence.csv",
        condition="results/condition.csv",
        lifetime="results/lifetime.csv",
    output:
        inspections=project.piece("inspections"),
        inspection_costs=project.piece("inspection_costs"),
        receipt=project.receipt("plan_inspections", sharded=True),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
    params:
        request=project.request("plan_inspections", "inspection", "plan.discount_rate"),
    script:
        "../scripts/plan_inspections.py"
