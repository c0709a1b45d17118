"""fem-slab example"""

import click

from fem_slab.errors import InputError


@click.command("example")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the shipped cases, or print one to start from."""
    from fem_slab.errors import suggestion
    from fem_slab.slab.case import examples

    texts = examples()
    if name is None:
        for example, text in texts.items():
            click.echo(f"{example:<16}{text.splitlines()[0].lstrip('# ').partition('. ')[0].rstrip('.')}")
    elif name in texts:
        click.echo(texts[name], nl=False)
    else:
        raise InputError(f"There is no example {name}; {suggestion(name, list(texts))}.")
