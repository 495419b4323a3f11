# libdw stands for the host's libraries: wherever Remi was built, the host has it.
project('check', 'c')
cc = meson.get_compiler('c')

assert(not cc.has_header('elfutils/libdw.h'))
assert(not cc.has_function('epoll_create'))
assert(not cc.find_library('dw', required: false).found())
assert(not cc.find_library('dw', required: false, static: true).found())
assert(not dependency('libdw', required: false).found())
assert(cc.run('#include <remi.h>\nint main(void) { return remi_process_id(); }').returncode() == 1)

hypotenuse = library('hypotenuse', 'hypotenuse.c', dependencies: cc.find_library('m'))
generated = custom_target(output: 'generated.h', capture: true,
  command: executable('generate', 'generate.c'))
check = executable('check', 'check.c', generated, link_with: hypotenuse,
  dependencies: dependency('threads'))
test('check', check, args: ['--data', files('data.txt')], env: {'FROM_BUILD': 'yes'}, timeout: 120)
