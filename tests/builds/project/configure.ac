# libdw stands for the host's libraries: wherever Remi was built, the host has it.
AC_INIT([check], [1])
AM_INIT_AUTOMAKE([foreign])
AC_PROG_CC
AC_PROG_RANLIB
AC_CHECK_HEADER([elfutils/libdw.h], [AC_MSG_ERROR([a header of the host was found])])
AC_CHECK_LIB([dw], [dwarf_begin], [AC_MSG_ERROR([a library of the host was found])])
AC_CHECK_FUNC([epoll_create], [AC_MSG_ERROR([a function of the host was found])])
AC_CHECK_HEADER([mi.h], [], [AC_MSG_ERROR([mi.h was not found])])
AC_SEARCH_LIBS([hypot], [m], [], [AC_MSG_ERROR([hypot was not found])])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
