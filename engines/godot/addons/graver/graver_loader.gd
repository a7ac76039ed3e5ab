@tool
class_name GraverLoader
extends ResourceFormatLoader
## Loads a .gvm file as a [GraverMap]. Godot registers it by its class name.


func _get_recognized_extensions() -> PackedStringArray:
	return ["gvm"]


func _handles_type(type: StringName) -> bool:
	return type == &"Resource"


func _get_resource_type(path: String) -> String:
	return "Resource" if path.get_extension().to_lower() == "gvm" else ""


func _get_resource_script_class(path: String) -> String:
	return "GraverMap" if _get_resource_type(path) else ""


func _load(path: String, _original_path: String, _use_sub_threads: bool, _cache_mode: int) -> Variant:
	var bytes := FileAccess.get_file_as_bytes(path)
	var map := GraverMap.new()
	var error := FileAccess.get_open_error()
	if error == OK:
		error = map.parse(bytes, path)
	if error != OK:
		return error
	return map
