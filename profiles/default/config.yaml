# Snakemake applies this to every run. docs/architecture.md gives the reasons.
scheduler: greedy
# wharfcast holds an operating-system lock, which a killed run cannot leave behind.
nolock: true
rerun-incomplete: true
# A `run:` block would otherwise start another Snakemake, which takes seconds for each job.
force-use-threads: true
# A result that was only touched is recognised by its checksum.
max-checksum-file-size: 100000000000
