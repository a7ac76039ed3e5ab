@tool
extends RefCounted
## The frame of a .gvm file: its header, its checksum and its chunks.

const MAGIC: PackedByteArray = [0x89, 0x47, 0x56, 0x4D, 0x0D, 0x0A, 0x1A, 0x0A]
const NEWEST_VERSION := 2
const HEADER_BYTES := 24
const CHUNK_HEADER_BYTES := 16

var bytes: PackedByteArray
var version := 0
## The first thing that was found wrong, and its cause.
var error := OK
var cause := ""

# For each tag, where its contents start and how many bytes they have.
var _chunks: Dictionary[String, Vector2i] = {}


func _init(contents: PackedByteArray) -> void:
	bytes = contents
	if bytes.slice(0, MAGIC.size()) != MAGIC:
		_fail(ERR_FILE_UNRECOGNIZED, "it is not a feature map; make one with graver encode")
		return
	if not check(bytes.size() >= HEADER_BYTES, "it is cut short"):
		return
	version = bytes.decode_u32(8)
	if version < 1 or version > NEWEST_VERSION:
		var text := "it has version %d, and this reads up to %d; update the add-on"
		_fail(ERR_FILE_UNRECOGNIZED, text % [version, NEWEST_VERSION])
		return
	var stated := bytes.decode_u64(16)
	check(stated == bytes.size(), "it has %d bytes instead of %d" % [bytes.size(), stated])
	if error == OK and check(_crc32(bytes.slice(16)) == bytes.decode_u32(12), "its checksum is wrong"):
		_find_chunks()


## Notes that the file is damaged unless [param holds].
func check(holds: bool, fault: String) -> bool:
	if not holds:
		_fail(ERR_FILE_CORRUPT, "it is damaged (%s); encode the drawing again" % fault)
	return holds


## Where a chunk starts and its length, in bytes. It must have [param size] bytes if that is given.
func place(tag: String, size := -1) -> Vector2i:
	var found: Vector2i = _chunks.get(tag, Vector2i.ZERO)
	check(_chunks.has(tag), "it has no %s" % tag)
	check(size < 0 or found.y == size, "%s has the wrong size" % tag)
	return found


func chunk(tag: String, size := -1) -> PackedByteArray:
	var found := place(tag, size)
	return bytes.slice(found.x, found.x + found.y)


func _find_chunks() -> void:
	var at := HEADER_BYTES
	while at < bytes.size():
		var start := at + CHUNK_HEADER_BYTES
		var size := bytes.decode_s64(at + 8) if start <= bytes.size() else -1
		if not check(size >= 0 and size <= bytes.size() - start, "a chunk runs past its end"):
			return
		_chunks[bytes.slice(at, at + 4).get_string_from_ascii()] = Vector2i(start, size)
		at = (start + size + 7) & ~7


func _fail(code: Error, text: String) -> void:
	if error == OK:
		error = code
		cause = text


# A loop over the bytes would take seconds, and a gzip stream ends with this very sum.
static func _crc32(data: PackedByteArray) -> int:
	var packed := data.compress(FileAccess.COMPRESSION_GZIP)
	return packed.decode_u32(packed.size() - 8)
