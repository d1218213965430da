for stage in project.sharded_stages():

    rule:
        name:
            stage.gatherer
        input:
            **stage.pieces,
        output:
            **stage.tables,
            receipt=project.receipt(stage.gatherer),
        params:
            request=project.request(stage.gatherer, script="gather_shards"),
        threads: 1
        resources:
            mem_mb=2000,
        script:
            "../scripts/gather_shards.py"
