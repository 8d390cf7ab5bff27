"""Draws thousands of glTF scenes a frame into NumPy arrays, through a `manyview serve` process.

    with manyview.create_renderer(scene_count=256, tile_size=(64, 64)) as renderer:
        renderer.add_file("mug.glb", whole=True, name="mug")
        for scene in range(256):
            renderer.add_mesh_hierarchy(scene, "mug")
        frame = renderer.step(transformations, projections=projection, views=views)
        frame.color  # uint8 [scene, height, width, 4]

Names and defaults are those of the TypeScript library, in snake_case. Matrices are 4x4 arrays as mathematics
writes them: `m[row, column]`, with the translation in `m[:3, 3]`. Their order in memory does not matter.
This file needs only Python 3.9 and NumPy, and may be copied into a project. MIT licence.
"""

from __future__ import annotations

import contextlib
import json
import os
import queue
import re
import shlex
import shutil
import struct
import subprocess
import sys
import threading
import warnings
import weakref
from collections import deque
from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from operator import length_hint
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Callable, Literal, TypedDict, TypeVar, Union, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = [
    "AddedFile",
    "Frame",
    "ManyviewError",
    "ManyviewWarning",
    "Renderer",
    "Sensor",
    "create_renderer",
    "look_at",
    "projection_from_intrinsics",
]

Output = Literal["color", "depth", "instance_id", "semantic_id", "normal"]
ClipDepth = Literal["negative-one-to-one", "zero-to-one"]
Source = Union[str, "os.PathLike[str]", bytes, bytearray, memoryview]
_AnySensor = TypeVar("_AnySensor", bound="Sensor")

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SensorOptions(TypedDict, total=False):
    tile_size: tuple[int, int]  # Width, then height.
    tile_count: tuple[int, int]
    outputs: Sequence[Output]
    lod_error: float
    samples: Literal[1, 4]


class RendererOptions(SensorOptions, total=False):
    scene_count: int
    shading: Literal["flat", "lambert", "pbr"]
    ambient: float
    clear_color: ArrayLike
    color_space: Literal["srgb", "passthrough"]
    clip_depth: ClipDepth
    textures: bool


class FileOptions(TypedDict, total=False):
    whole: bool
    name: str
    prefix: str
    replace: bool
    generate_mipmaps: bool


class Appearance(TypedDict, total=False):
    """Only the members given change. `None` undoes `color` and `texture`."""

    semantic_id: int
    tint: ArrayLike
    color: ArrayLike | None
    texture: str | None
    unlit: bool
    visible: bool


class Light(TypedDict, total=False):
    direction: ArrayLike  # Of a directional light, as is `shadow`.
    shadow: bool
    position: ArrayLike  # Of a point light, as is `range`.
    range: float
    color: ArrayLike
    node: int


class Environment(TypedDict, total=False):
    clear_color: ArrayLike
    ambient: float


class ManyviewError(Exception):
    """`code` is one of the library's, or "no-server" or "server-ended"."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)  # Both, so that it can be pickled out of a worker.
        self.code = code

    def __str__(self) -> str:
        return str(self.args[1])


class ManyviewWarning(UserWarning):
    """Something that the renderer went on without, such as a GPU or a material extension."""


@dataclass(eq=False)
class Frame:
    """Arrays of `[scene, height, width, channel]`, top row first. An output that was not asked for is `None`."""

    scene_count: int
    width: int
    height: int
    color: NDArray[np.uint8] | None = field(default=None, repr=False)
    depth: NDArray[np.float32] | None = field(default=None, repr=False)
    instance_id: NDArray[np.uint32] | None = field(default=None, repr=False)
    semantic_id: NDArray[np.uint32] | None = field(default=None, repr=False)
    normal: NDArray[np.float32] | None = field(default=None, repr=False)


@dataclass(frozen=True)
class AddedFile:
    names: list[str]
    _owner: tuple[_Connection, int] = field(repr=False)


def create_renderer(
    *,
    command: Sequence[str] | None = None,
    env: Mapping[str, str] | None = None,
    **options: Unpack[RendererOptions],
) -> Renderer:
    """Starts a server, which ends with `destroy()`, a `with` block, the renderer's last reference or this process.

    `command` is how to run `manyview`, where that is not found by itself. `env` adds to the server's environment.
    """
    wire_options = _options(options, RendererOptions)
    connection = _Connection([*(command or _find_command()), "serve"], {**os.environ, **(env or {})})
    try:
        return Renderer(connection, **connection.call("createRenderer", wire_options))
    except BaseException:
        connection.close()
        raise


def projection_from_intrinsics(
    *,
    fx: float,
    fy: float,
    cx: float,
    cy: float,
    width: int,
    height: int,
    near: float,
    far: float,
    clip_depth: ClipDepth = "negative-one-to-one",
) -> NDArray[np.float64]:
    """OpenCV's pinhole model: y runs down, and (0, 0) is the centre of the top-left pixel. `far` may be infinite."""
    if not (min(fx, fy, width, height) > 0 and 0 < near < far and np.isfinite([fx, fy, cx, cy]).all()):
        raise _invalid("Intrinsics must be finite, with fx, fy, width and height above 0, and 0 < near < far.")
    if clip_depth not in ("negative-one-to-one", "zero-to-one"):
        raise _invalid(f'clip_depth is {clip_depth!r}. Give "negative-one-to-one" or "zero-to-one".')
    span = (1 if clip_depth == "zero-to-one" else 2) / (1 - near / far)
    return np.array(
        [
            [2 * fx / width, 0, 1 - (2 * cx + 1) / width, 0],
            [0, 2 * fy / height, (2 * cy + 1) / height - 1, 0],
            [0, 0, -1 - span * near / far, -span * near],
            [0, 0, -1, 0],
        ]
    )


def look_at(eye: ArrayLike, target: ArrayLike, up: ArrayLike = (0, 1, 0)) -> NDArray[np.float64]:
    """View matrices, `[..., 4, 4]`, of cameras at `eye`. The arguments are `[..., 3]`, and broadcast."""
    position = np.asarray(eye, np.float64)
    back = position - np.asarray(target, np.float64)
    right = np.cross(np.asarray(up, np.float64), back)
    axes = np.stack(np.broadcast_arrays(right, np.cross(back, right), back), axis=-2)
    lengths = np.linalg.norm(axes, axis=-1, keepdims=True)
    if not lengths.all():
        raise _invalid("look_at: the eye is at the target, or looks along `up`. Give another `up`.")
    view = np.zeros((*axes.shape[:-2], 4, 4))
    view[..., :3, :3] = axes / lengths
    view[..., :3, 3:] = -view[..., :3, :3] @ position[..., None]
    view[..., 3, 3] = 1
    return view


class Sensor:
    """One camera per scene, and the pictures that they take."""

    def __init__(self, connection: _Connection, handle: int, renderer: Renderer | None = None) -> None:
        self._connection = connection
        self._handle = handle
        self._renderer = renderer  # Keeps the server alive.
        self._destroyed = False

    def __enter__(self: _AnySensor) -> _AnySensor:
        return self

    def __exit__(self, *_: object) -> None:
        self.destroy()

    def update_camera(self, scene: int, projection: ArrayLike, view: ArrayLike) -> None:
        matrices = _matrices(projection, "projection", 2), _matrices(view, "view", 2)
        self._connection.wait(self._send("updateCamera", scene, *matrices))

    def step(
        self,
        transformations: ArrayLike | Sequence[ArrayLike] | None = None,
        *,
        projections: ArrayLike | None = None,
        views: ArrayLike | None = None,
        scenes: ArrayLike | None = None,
        into: Frame | None = None,
    ) -> Frame:
        """Moves nodes and cameras, draws and reads, in one message. What is not given stays as it was.

        `transformations` is `[scene, node, 4, 4]` for each scene's nodes from 0 up, or a list of `[node, 4, 4]` where
        their numbers differ. `projections` and `views` are `[scene, 4, 4]`, or `[4, 4]` for all. With `scenes` (ids,
        or a mask), the arrays hold just those scenes and other tiles keep their picture. `into` is filled again.
        """
        pending = self.step_async(transformations, projections=projections, views=views, scenes=scenes, into=into)
        return self._connection.wait(pending)  # type: ignore[no-any-return]

    def step_async(
        self,
        transformations: ArrayLike | Sequence[ArrayLike] | None = None,
        *,
        projections: ArrayLike | None = None,
        views: ArrayLike | None = None,
        scenes: ArrayLike | None = None,
        into: Frame | None = None,
    ) -> Future[Frame]:
        """`step`, returning at once. The arguments are copied, but for `into`. Several may be in flight."""
        step = self._scenes(scenes)
        if transformations is not None:
            step["transformations"], step["nodeCounts"] = _transformations(transformations)
        if projections is not None:
            step["projections"] = _matrices(projections, "projections", 2, 3)
        if views is not None:
            step["views"] = _matrices(views, "views", 2, 3)
        return self._send("step", step, finish=_frame_maker(into), into=into)

    def draw(self, *, scenes: ArrayLike | None = None) -> None:
        self._connection.wait(self._send("step", {**self._scenes(scenes), "read": False}))

    def read(self, into: Frame | None = None) -> Frame:
        pending = self._send("read", finish=_frame_maker(into), into=into)
        return self._connection.wait(pending)  # type: ignore[no-any-return]

    def destroy(self) -> None:
        if not self._destroyed and not self._connection.failure:
            self._connection.call("removeSensor", self._handle)
        self._destroyed = True

    def _send(self, method: str, *args: object, **reply: Any) -> Future[Any]:
        if self._destroyed:
            raise ManyviewError("destroyed", "The sensor was destroyed. Add another.")
        return self._connection.send({"method": method, "args": args, "sensor": self._handle}, **reply)

    def _scenes(self, scenes: Any) -> dict[str, object]:
        if scenes is None:
            return {}
        count = (self._renderer or self).scene_count  # type: ignore[attr-defined]
        ids = np.asarray(scenes if hasattr(scenes, "__array__") or np.isscalar(scenes) else list(scenes))
        if ids.dtype == bool and ids.shape == (count,):
            ids = np.flatnonzero(ids)
        if ids.ndim != 1 or (ids.size and (ids.dtype.kind not in "iu" or ids.min() < 0 or ids.max() >= count)):
            raise _invalid(f"scenes is {ids}. Give a list of ids from 0 to {count - 1}, or a mask of {count}.")
        return {"scenes": _Binary(ids.astype("<u4"))}


class Renderer(Sensor):
    """Assets and scenes, with a default sensor of its own. `create_renderer` makes one."""

    def __init__(self, connection: _Connection, scene_count: int, adapter: str) -> None:
        super().__init__(connection, 0)
        self.scene_count = scene_count
        self.adapter = adapter
        self._call = connection.call
        self._close = weakref.finalize(self, connection.close)

    def destroy(self) -> None:
        """Ends the server, and waits until it has gone."""
        self._close()

    def add_sensor(self, **options: Unpack[SensorOptions]) -> Sensor:
        return Sensor(self._connection, self._call("addSensor", _options(options, SensorOptions)), self)

    def add_file(self, source: Source, **options: Unpack[FileOptions]) -> AddedFile:
        """`source` is a path, a URL, or the bytes of a file that has no side files."""
        if isinstance(source, (str, os.PathLike)):
            options.setdefault("name", os.fspath(source))
        added = self._call("addFile", _source(source), _options(options, FileOptions))
        return AddedFile(added["names"], (self._connection, added["file"]))

    def remove_file(self, file: AddedFile) -> None:
        if not isinstance(file, AddedFile) or file._owner[0] is not self._connection:
            raise _invalid(f"{file!r} is not a file of this renderer. Give what its add_file returned.")
        self._call("removeFile", file._owner[1])

    def add_texture(self, name: str, source: Source) -> None:
        self._call("addTexture", name, _source(source))

    def has_mesh_hierarchy(self, name: str) -> bool:
        return bool(self._call("hasMeshHierarchy", name))

    def mesh_hierarchy_bounds(self, name: str) -> dict[str, NDArray[np.float64]]:
        """Has the keys "min" and "max"."""
        return {key: np.array(value, np.float64) for key, value in self._call("meshHierarchyBounds", name).items()}

    def mesh_hierarchy_stats(self, name: str) -> dict[str, int]:
        return dict(self._call("meshHierarchyStats", name))

    def mesh_hierarchy_joints(self, name: str) -> list[str]:
        return list(self._call("meshHierarchyJoints", name))

    def mesh_hierarchy_skeleton(self, name: str) -> dict[str, Any] | None:
        """Its "rest_pose" and "bind_pose" are `[joint, 4, 4]`, as `set_pose` takes them."""
        skeleton: dict[str, Any] | None = self._call("meshHierarchySkeleton", name)
        if skeleton:
            skeleton.update({key: _from_wire(skeleton[key]) for key in ("rest_pose", "bind_pose")})
            skeleton["mesh_transformation"] = _from_wire(skeleton["mesh_transformation"])[0]
        return skeleton

    def add_mesh_hierarchy(
        self,
        scene: int,
        name: str,
        *,
        parent: int | None = None,
        bake: ArrayLike | None = None,
        **appearance: Unpack[Appearance],
    ) -> int:
        options = _options(appearance, Appearance)
        if parent is not None:
            options["parent"] = parent
        if bake is not None:
            options["bake"] = _matrices(bake, "bake", 2)
        return int(self._call("addMeshHierarchy", scene, name, options))

    def add_empty_node(self, scene: int, *, parent: int | None = None) -> int:
        return int(self._call("addEmptyNode", scene, {} if parent is None else {"parent": parent}))

    def remove_node(self, scene: int, node: int) -> None:
        self._call("removeNode", scene, node)

    def clear(self, scene: int) -> None:
        self._call("clear", scene)

    def set_transformation(self, scene: int, node: int, matrix: ArrayLike) -> None:
        self._call("setTransformation", scene, node, _matrices(matrix, "matrix", 2))

    def transformations(self, scene: int) -> NDArray[np.float32]:
        """`[node, 4, 4]`. Unlike the library's, this is a copy, and so it is read-only."""
        matrices = _from_wire(self._call("transformations", scene))
        matrices.flags.writeable = False
        return matrices

    def set_appearance(self, scene: int, node: int, **appearance: Unpack[Appearance]) -> None:
        self._call("setAppearance", scene, node, _options(appearance, Appearance))

    def set_pose(self, scene: int, node: int, joints: ArrayLike) -> None:
        """`joints` is `[joint, 4, 4]`, in the order of `mesh_hierarchy_joints`, in the template's space."""
        self._call("setPose", scene, node, _matrices(joints, "joints", 3, dtype="<f4"))

    def add_light(self, scene: int, type: Literal["directional", "point"], **light: Unpack[Light]) -> int:
        return int(self._call("addLight", scene, {"type": type, **_options(light, Light)}))

    def update_light(self, scene: int, light: int, **changes: Unpack[Light]) -> None:
        self._call("updateLight", scene, light, _options(changes, Light))

    def clear_lights(self, scene: int) -> None:
        self._call("clearLights", scene)

    def set_environment(self, scene: int, **environment: Unpack[Environment]) -> None:
        self._call("setEnvironment", scene, _options(environment, Environment))

    def scene_stats(self, scene: int) -> dict[str, int]:
        return dict(self._call("sceneStats", scene))

    def stats(self) -> dict[str, int]:
        return dict(self._call("stats"))


# From Python's conventions to the library's, and back.


def _invalid(message: str) -> ManyviewError:
    return ManyviewError("invalid-argument", message)


def _camel_case(name: str) -> str:
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), name)


def _snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", lambda match: "_" + match[0].lower(), name)


def _respell(message: str) -> str:
    """The server's message, with Python's names for methods and options. Quoted text and paths stay as they are."""
    options = (RendererOptions, FileOptions, Appearance, Environment)
    names = {*dir(Renderer), *get_args(Output), *(key for kind in options for key in kind.__optional_keys__)}

    def respell(match: re.Match[str]) -> str:
        name, flag = match["name"], match["flag"]
        if name is None or _snake_case(name) not in names:
            return match[0]
        return _snake_case(name) + (f"={flag.title()}" if flag else "")

    word = r"(?<![^\s(])(?P<name>[a-z][A-Za-z]*)(?:: (?P<flag>true|false))?(?![\w/\\-]|\.\w)"
    return re.sub(rf'"[^"]*"|{word}', respell, message)


def _options(given: Mapping[str, Any], kind: Any) -> dict[str, Any]:
    known = kind.__optional_keys__
    options = {}
    for key, value in given.items():
        if key not in known:
            raise _invalid(f"There is no option {key!r}. The options are {', '.join(sorted(known))}.")
        if key == "outputs" and isinstance(value, (list, tuple, set)):
            if unknown := [output for output in value if output not in get_args(Output)]:
                raise _invalid(f"There is no output {unknown[0]!r}. The outputs are {', '.join(get_args(Output))}.")
            value = [_camel_case(output) for output in value]
        elif key == "range" and value == np.inf:
            value = float(np.finfo(np.float32).max)  # JSON has no infinity.
        if value is not None or (kind is Appearance and key in ("color", "texture")):
            options[_camel_case(key)] = value
    return options


def _source(source: Source) -> str | _Binary:
    if isinstance(source, (bytes, bytearray, memoryview)):
        return _Binary(np.frombuffer(bytes(source), np.uint8))
    if not isinstance(source, (str, os.PathLike)):
        raise _invalid(f"The source is a {type(source).__name__}. Give a path, a URL or a file's bytes.")
    path = os.fspath(source)
    # The server stays in the folder where it started, and this process may not.
    return path if re.match(r"https?://|file:/", path, re.IGNORECASE) else os.path.join(os.getcwd(), path)


def _matrices(value: Any, name: str, *dimensions: int, dtype: str = "<f8") -> _Binary:
    """Column-major matrices. A transposed one would draw nonsense in silence, so it is refused where that shows."""
    try:
        m = np.asarray(value, dtype)
    except (TypeError, ValueError) as error:
        raise _invalid(f"{name} is not an array of numbers: {error}") from None
    if m.ndim not in dimensions or m.shape[-2:] != (4, 4):
        shapes = " or ".join(("(4, 4)", "(count, 4, 4)", "(scenes, nodes, 4, 4)")[count - 2] for count in dimensions)
        hint = " For 16 numbers in gl-matrix's order, use m.reshape(4, 4).T." if m.shape[-1:] == (16,) else ""
        raise _invalid(f"{name} has the shape {m.shape}. Give {shapes}, with the translation in m[:3, 3].{hint}")
    if not np.isfinite(m).all():
        raise _invalid(f"{name}{np.argwhere(~np.isfinite(m))[0].tolist()} is not finite. Give finite numbers.")
    wrong = (np.abs(m[..., 3, :] - np.array([0, 0, 0, 1], dtype)) > 1e-5).any(axis=-1)
    if name.startswith("projection"):
        wrong &= (m[..., 3, 3] == 1) | ((m[..., 2, 3] == -1) & (np.abs(m[..., 3, 2]) != 1))
    if wrong.any():
        index = np.argwhere(wrong)[0].tolist() if wrong.ndim else []
        raise _invalid(
            f"{name}{index or ''} has the last row {m[tuple(index)][3].tolist()}. Matrices are m[row, column], with "
            "the translation in m[:3, 3]. If yours are transposed, pass m.swapaxes(-1, -2)."
        )
    return _Binary(m.swapaxes(-1, -2).copy(order="C"))


def _transformations(value: Any) -> tuple[_Binary, _Binary]:
    """All scenes' matrices end to end, and how many each scene has."""
    if not isinstance(value, (list, tuple)):
        matrices = _matrices(value, "transformations", 4, dtype="<f4")
        return matrices, _Binary(np.full(len(matrices.array), matrices.array.shape[1], "<u4"))
    nothing = np.empty((0, 4, 4), "<f4")
    parts = [
        _matrices(part, f"transformations[{index}]", 3, dtype="<f4").array if length_hint(part, 1) else nothing
        for index, part in enumerate(value)
    ]
    return _Binary(np.concatenate([nothing, *parts])), _Binary(np.array([len(part) for part in parts], "<u4"))


def _from_wire(values: NDArray[np.float32]) -> NDArray[np.float32]:
    return values.reshape(-1, 4, 4).swapaxes(1, 2).copy()


def _frame_maker(into: Frame | None) -> Callable[[dict[str, Any]], Frame]:
    if into is not None and not isinstance(into, Frame):
        raise _invalid(f"into is a {type(into).__name__}. Give a Frame that this sensor returned.")

    def finish(result: dict[str, Any]) -> Frame:
        shape = result["scene_count"], result["height"], result["width"]
        arrays = {name: value for name, value in result.items() if isinstance(value, np.ndarray)}
        if into is None:
            return Frame(**{**result, **{name: array.reshape(*shape, -1) for name, array in arrays.items()}})
        for name, array in arrays.items():
            if array is not getattr(into, name) or array.shape[:3] != shape:
                raise _invalid(f"into.{name} is not a writable, contiguous {array.dtype} array of {shape} pixels.")
        return into

    return finish


# The protocol, which docs/training.md describes.

_PROTOCOL_VERSION = 1
_MAGIC = b"MNYV"
_PREFIX = struct.Struct("<4sIQ")


@dataclass
class _Binary:
    """A contiguous array of our own, which crosses as bytes and not as JSON."""

    array: NDArray[Any]


def _encode(request: object) -> list[Any]:
    arrays: list[NDArray[Any]] = []

    def stand_in(value: Any) -> object:
        if isinstance(value, _Binary):
            arrays.append(value.array.reshape(-1).view(np.uint8))
            return {"$array": value.array.dtype.name, "length": value.array.size}
        if not isinstance(value, os.PathLike) and not hasattr(value, "tolist"):
            raise TypeError(f"got {value!r}")
        return os.fspath(value) if isinstance(value, os.PathLike) else value.tolist()

    try:
        text = json.dumps(request, default=stand_in, allow_nan=False).encode()
    except (TypeError, ValueError) as error:
        raise _invalid(f"Arguments must be finite numbers, text, lists or arrays ({error}).") from None
    return [_PREFIX.pack(_MAGIC, len(text), sum(array.size for array in arrays)) + text, *arrays]


def _find_command() -> list[str]:
    if setting := os.environ.get("MANYVIEW_COMMAND"):
        return [setting] if os.path.isfile(setting) else shlex.split(setting, posix=os.name != "nt")
    here = Path(__file__).resolve()
    # This file's own package or checkout; then, for a copy of it, the project that it or the caller is in.
    packages = [here.parent.parent] if here.parent.name == "python" else []
    packages += [folder / "node_modules/manyview" for folder in (*here.parents, Path.cwd(), *Path.cwd().parents)]
    for package in packages:
        if (script := package / "dist/cli/main.js").is_file():
            return ["node", str(script)]
    if installed := shutil.which("manyview"):
        return [installed]
    raise ManyviewError(
        "no-server",
        'The manyview command was not found. Install the package in this project ("npm ci" in a checkout), '
        "or set MANYVIEW_COMMAND.",
    )


class _Reply(Future[Any]):
    """Waits on a plain lock, since Ctrl-C at the wrong moment leaves a Future's own condition broken."""

    def __init__(self) -> None:
        super().__init__()
        self.set_running_or_notify_cancel()
        gate = self._gate = threading.Lock()
        gate.acquire()
        self.add_done_callback(lambda _: gate.release())

    def result(self, timeout: float | None = None) -> Any:
        if timeout is None:
            with self._gate:
                pass
        return super().result(timeout)


class _Connection:
    """A server process. Threads do the reading and writing, so Ctrl-C never cuts a message in two."""

    def __init__(self, command: list[str], env: Mapping[str, str]) -> None:
        try:
            # In a group of its own, the server does not get the terminal's Ctrl-C.
            self._process = subprocess.Popen(
                command,
                env=env,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            remedy = "Install Node.js 20 or later, or set MANYVIEW_COMMAND."
            raise ManyviewError("no-server", f"Cannot run {command[0]!r}: {error.strerror}. {remedy}") from None
        assert self._process.stdin and self._process.stdout
        self._input: IO[bytes] = self._process.stdin
        self._output: Any = self._process.stdout
        if sys.platform == "linux":
            import fcntl

            for pipe in (self._input, self._output):
                with contextlib.suppress(OSError):  # The default of 64 KB takes 16 times the switches a frame.
                    fcntl.fcntl(pipe, getattr(fcntl, "F_SETPIPE_SZ", 1031), 1 << 20)

        self.failure: tuple[str, str] | None = None
        self._forked = False
        self._warnings: deque[str] = deque()
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._awaited: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads = [threading.Thread(target=run, daemon=True) for run in (self._write_all, self._read_all)]
        for thread in self._threads:
            thread.start()
        _connections.add(self)

    def call(self, method: str, *args: object) -> Any:
        return self.wait(self.send({"method": method, "args": args}))

    def send(self, request: object, finish: Callable[[Any], Any] | None = None, into: object = None) -> Future[Any]:
        self._warn()
        if self.failure:
            raise ManyviewError(*self.failure)
        future = _Reply()
        self._outbox.put((_encode(request), (future, finish, into)))
        if self.failure:  # The threads may have ended before they saw it.
            raise ManyviewError(*self.failure)
        return future

    def wait(self, future: Future[Any]) -> Any:
        result = future.result()
        self._warn()
        return result

    def close(self) -> None:
        if self._forked:
            return
        self.failure = ("destroyed", "The renderer was destroyed. Create another.")
        self._outbox.put(None)
        try:
            self._process.wait(timeout=5)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def disown(self) -> None:
        """After a fork: the child's copy of the pipes would keep the server alive past its parent."""
        self._forked = True
        self.failure = ("server-ended", "A renderer does not survive a fork. Create one in each process.")
        self._input.close()
        self._output.close()

    def _warn(self) -> None:
        while self._warnings:
            warnings.warn(self._warnings.popleft(), ManyviewWarning, stacklevel=5)

    def _write_all(self) -> None:
        with self._input:
            while (item := self._outbox.get()) is not None:
                self._awaited.put(item[1])
                with contextlib.suppress(OSError):  # The reader finds out why, and tells those who wait.
                    for part in item[0]:
                        rest = memoryview(part)
                        while rest:
                            rest = rest[self._input.write(rest) :]
                del item
        self._awaited.put(None)

    def _read_all(self) -> None:
        with self._output:
            greeted = False
            while (awaited := self._awaited.get()) is not None:
                future, finish, into = awaited
                try:
                    greeted = greeted or self._check_greeting()
                    reply = self._read_message(into)
                except Exception as error:
                    self._give_up(error)
                    future.set_exception(ManyviewError(*self.failure))  # type: ignore[misc]
                    continue
                self._warnings.extend(warning["message"] for warning in reply.get("warnings", ()))
                try:
                    if "error" in reply:
                        raise ManyviewError(reply["error"]["code"], _respell(reply["error"]["message"]))
                    future.set_result(finish(reply["result"]) if finish else reply["result"])
                except Exception as error:
                    future.set_exception(error)
                del awaited, future, finish, into, reply  # An idle thread should hold no frame.
            self._output.read()  # A server whose greeting was not awaited yet must not find the pipe closed.

    def _check_greeting(self) -> bool:
        greeting = self._read_message(None)
        if greeting.get("protocol") != _PROTOCOL_VERSION:
            raise ValueError(
                f"it speaks protocol {greeting.get('protocol')} and this client {_PROTOCOL_VERSION}. "
                "Use the manyview.py that came with it"
            )
        return True

    def _give_up(self, error: Exception) -> None:
        if isinstance(error, EOFError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(timeout=1)
        self._process.kill()
        status = self._process.wait()
        if isinstance(error, EOFError):
            message = (
                f"The manyview server ended with status {status}. See its output above, and create a new renderer."
            )
        else:
            message = f"Cannot go on with the manyview server: {error}."
        self.failure = self.failure or ("server-ended", message)

    def _read_message(self, into: object) -> dict[str, Any]:
        prefix = self._fill(bytearray(_PREFIX.size))
        magic, json_bytes, _ = _PREFIX.unpack(prefix)
        if magic != _MAGIC:
            raise ValueError(f"something printed {bytes(prefix)!r} on its standard output")
        return dict(self._revive(json.loads(self._fill(bytearray(json_bytes))), "", into))

    def _revive(self, value: Any, name: str, into: object) -> Any:
        """Reads each array from the pipe straight into its place, which is in `into` if that has one that fits."""
        if not isinstance(value, dict):
            return value
        if "$array" not in value:
            return {_snake_case(key): self._revive(item, _snake_case(key), into) for key, item in value.items()}
        array = getattr(into, name, None)
        fits = isinstance(array, np.ndarray) and (array.dtype, array.size) == (value["$array"], value["length"])
        if not (fits and array.flags.c_contiguous and array.flags.writeable):  # type: ignore[union-attr]
            array = np.empty(value["length"], value["$array"])
        self._fill(array.reshape(-1).view(np.uint8))  # type: ignore[union-attr]
        return array

    def _fill(self, buffer: Any) -> Any:
        rest = memoryview(buffer)
        while rest:
            if not (count := self._output.readinto(rest)):
                raise EOFError
            rest = rest[count:]
        return buffer


_connections: weakref.WeakSet[_Connection] = weakref.WeakSet()


def _disown_all() -> None:
    for connection in _connections:
        connection.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
