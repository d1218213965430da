for stage in project.sharded_stages():

    rule:
        name:
            stage.gatherer
        input:
            **stage.pieces,
        output:
            **stage.tables,
            receipt=project.receipt(stage.gatherer),
        # Joining files takes less time than waiting in a cluster's queue.
        localrule: True
        threads: 1
        resources:
            mem_mb=2000,
        params:
            request=project.request(stage.gatherer, script="gather_shards"),
        script:
            "../scripts/gather_shards.py"
