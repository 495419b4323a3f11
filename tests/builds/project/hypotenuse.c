/* The project's library. */
#include <math.h>
#include <remi.h>

int hypotenuse(int a, int b);

int hypotenuse(int a, int b)
{
    return (int)hypot(a, b);
}
