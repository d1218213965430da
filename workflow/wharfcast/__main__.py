from wharfcast.cli.app import app

app(prog_name="wharfcast")
