"""Many files as many webs: which files belong together, and which hold several."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from pathlib import Path, PurePosixPath

from motifdash import limits
from motifdash.errors import MotifdashError
from motifdash.formats.opening import choose_rates, open_web
from motifdash.formats.out_folder import results_in
from motifdash.formats.parts import ACCOMPANYING, parts_of
from motifdash.formats.reader import Contents, read_files
from motifdash.formats.sources import saved_scenario
from motifdash.formats.tables.archive import is_hidden, members
from motifdash.formats.tables.document import Document
from motifdash.formats.webs.choices import ALL_WEBS, Choices
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.scenario.measured import is_flow_network
from motifdash.scenario.schema import RateChoice, Scenario
from motifdash.webs.foodweb import distinct_names

_FEWER = "Compare fewer webs at a time."


@dataclass(frozen=True)
class Member:
    """One web of a collection, with its ``scenario`` or else the ``error`` that keeps it from having one."""

    name: str
    files: tuple[str, ...]
    scenario: Scenario | None = None
    error: str | None = None

    def changed(self, change: Callable[[Scenario], Scenario]) -> "Member":
        return self if self.scenario is None else tried(self.name, self.files, partial(change, self.scenario))


def tried(name: str, files: Sequence[str], read: Callable[[], Scenario]) -> Member:
    try:
        return Member(name, tuple(files), read())
    except MotifdashError as error:
        return Member(name, tuple(files), error=str(error))


def files_under(folder: Path) -> list[tuple[str, bytes]]:
    """Return all but the documents and pictures of a folder and of those inside it, named by their paths
    within it.
    """
    paths = [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not ACCOMPANYING.search(path.name)
        if not is_hidden(path.relative_to(folder).as_posix())
    ]
    limits.check(len(paths), limits.BATCH_FILES, "files", _FEWER)
    sizes = [min(path.stat().st_size, limits.UPLOAD_BYTES) for path in paths]
    limits.check(sum(sizes), limits.BATCH_BYTES, "bytes", _FEWER)
    results = {inner / name for inner in {x.parent for x in paths} for name in results_in(inner)}
    return [(path.relative_to(folder).as_posix(), _start_of(path)) for path in paths if path not in results]


def _start_of(path: Path) -> bytes:
    """One byte past the limit is enough for a file to be refused in its own row."""
    try:
        with path.open("rb") as file:
            return file.read(limits.UPLOAD_BYTES + 1)
    except OSError:
        return b""


def members_of(
    files: Sequence[tuple[str, bytes]],
    choices: Choices,
    rates: RateChoice | None,
    *,
    prefer_measured: bool = False,
) -> list[Member]:
    """Return every web, in the order of the files. Each is as it would be if its files were opened alone."""
    found: list[Member] = []
    folders: dict[str, list[Document]] = defaultdict(list)
    order: list[str] = []
    for name, data in files:
        try:
            damaged: list[str] = []
            for file in _unpacked(name, data, choices.encoding, damaged):
                order.append(file.name)
                if saved := saved_scenario([(file.name, file.data)]):
                    own = partial(choose_rates, saved, rates, prefer_measured=False)
                    found.append(tried(_stem(file.name), [file.name], own))
                else:
                    folders[str(PurePosixPath(file.name).parent)].append(file)
            for inner in (f"{_stem(name)}/{x}" for x in damaged):
                order.append(inner)
                found.append(Member(_stem(inner), (inner,), error="It is damaged in its zip. Pack it again."))
        except MotifdashError as error:
            order.append(name)
            found.append(Member(_stem(name), (name,), error=str(error)))
    groups = [group for documents in folders.values() for group in _groups(documents, choices)]
    limits.check(len(found) + len(groups), limits.BATCH_WEBS, "webs", _FEWER)
    for group in groups:
        found += _webs_in(group, choices, rates, prefer_measured=prefer_measured)
        limits.check(len(found), limits.BATCH_WEBS, "webs", _FEWER)
    return distinct(sorted(found, key=lambda member: order.index(member.files[0])))


def distinct(found: Sequence[Member]) -> list[Member]:
    """Webs of one name go by their files, or else are numbered."""
    taken = Counter(member.name for member in found)
    names = distinct_names(x.files[0] if taken[x.name] > 1 and ": " not in x.name else x.name for x in found)
    return [replace(member, name=name) for member, name in zip(found, names, strict=True)]


def _unpacked(name: str, data: bytes, encoding: str | None, damaged: list[str]) -> list[Document]:
    limits.check_upload(len(data))
    inside = members(data, limits.BATCH_FILES, damaged)
    if inside is None:
        return [Document(data, name, encoding)]
    return [
        Document(content, f"{_stem(name)}/{inner}", encoding, from_archive=True) for inner, content in inside
    ]


def _bare(files: list[Document]) -> list[Document]:
    return [replace(file, name=PurePosixPath(file.name).name) for file in files]


def _stem(name: str) -> str:
    return name.removesuffix(PurePosixPath(name).suffix)


def _groups(folder: list[Document], choices: Choices) -> list[list[Document]]:
    """Each file of links leads a group. A table joins the only one, or that whose name begins most like its
    own.

    Any other file stands alone, to be read or refused by name, unless its folder is one model.
    """
    if len(folder) == 1:
        return [folder]
    try:
        contents = Contents.of(parts_of(_bare(folder), choices.sheet), choices)
    except MotifdashError:  # one of them is over a limit
        half = len(folder) // 2
        return _groups(folder[:half], choices) + _groups(folder[half:], choices)

    def among(file: Document, parts: Sequence[str]) -> bool:
        name = PurePosixPath(file.name).name
        return any(part == name or part.startswith(f"{name}: ") for part in parts)

    naming = {contents.named(name, contents.webs[name])[1] for name in contents.webs}
    evident = [name for name, raw in contents.webs.items() if _is_evident(raw) and name not in naming]
    groups = {file: [file] for file in folder if among(file, evident or list(contents.webs))}
    leaders = list(groups)
    whole = [name for name, raw in contents.webs.items() if raw.is_model and raw.facts]  # these need no table
    lacking = [leader for leader in leaders if not among(leader, whole)]
    is_one_model = len(leaders) == len(lacking) == 1 and bool(contents.folders)
    for file in (file for file in folder if file not in leaders):
        is_bad = among(file, list(contents.parts.refused)) and not is_one_model
        is_bad |= among(file, [name for name in contents.webs if name not in naming]) and not is_one_model
        if not is_bad and (leader := _leader_of(file, lacking, alone=len(leaders) == 1)):
            groups[leader].append(file)
        elif is_bad or among(file, list(contents.parts.found)):
            groups[file] = [file]
    return list(groups.values())


def _is_evident(raw: RawWeb) -> bool:
    """Any two columns of text can be read as links. A web has headers, a matrix's shape, or a chain."""
    chain = {a for a, *_ in raw.flows} & {b for _, b, _ in raw.flows}
    return raw.first_eats is not None or raw.sides is not None or raw.has_ids or bool(chain)


def _leader_of(file: Document, leaders: list[Document], *, alone: bool) -> Document | None:
    if leaders and alone:
        return leaders[0]
    shared = {leader: _shared_words([file, leader]) for leader in leaders}
    best = [leader for leader, count in shared.items() if count and count == max(shared.values())]
    return best[0] if len(best) == 1 else None


def _shared_words(files: list[Document]) -> int:
    """Count the words that all their names begin with."""
    names = [re.split(r"[-_ .]+", PurePosixPath(file.name).stem.casefold()) for file in files]
    return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))))


def _name_of(group: list[Document]) -> str:
    """A lone file's own name, else the words that the files begin with, else their folder."""
    path = PurePosixPath(group[0].name)
    shared = _shared_words(group)
    head = re.match(rf"(?:[-_ .]*[^-_ .]+){{{shared}}}", path.stem)
    name = path.parent / (head[0] if head else path.stem)
    return _stem(group[0].name) if str(name) == "." else str(name)


def _webs_in(
    group: list[Document], choices: Choices, rates: RateChoice | None, *, prefer_measured: bool
) -> Iterator[Member]:
    name = _name_of(group)
    files = [file.name for file in group]
    alone = _bare(group)

    def scenario(contents: Contents, part: str, rivals: list[str], inner: str | None) -> Scenario:
        chosen = choices.changed(web_name=inner or part)
        raw, tables = read_files(alone, chosen) if inner else contents.take(part, rivals)
        opened = open_web(raw, tables, alone, chosen, PurePosixPath(name).name)
        measured = prefer_measured or raw.is_model or len(group) > 1 or is_flow_network(opened.scenario)
        return choose_rates(opened.scenario, rates, prefer_measured=measured)

    try:
        contents = Contents.of(parts_of(alone, choices.sheet), choices)
        rivals = contents.rivals
    except MotifdashError as error:
        yield Member(name, tuple(files), error=str(error))
        return
    for part in rivals:
        inner_webs = [x for x in contents.webs[part].webs if x != ALL_WEBS]
        for inner in inner_webs if len(inner_webs) > 1 and len(rivals) == 1 else [None]:
            own = inner or (part.rpartition("/")[2] if len(rivals) > 1 else None)
            yield tried(
                f"{name}: {own}" if own else name, files, partial(scenario, contents, part, rivals, inner)
            )
