#!/busybox sh
# The guest's first process. It makes the host's files its root, under a layer in memory that takes the writes.
# When it ends, the kernel panics and QEMU exits.
set -e
/busybox mkdir -p /bin /proc /host /layer /guest
/busybox mount -t proc proc /proc
/busybox --install -s /bin

for module in /modules/*.ko; do
    insmod "$module"
done

mount -t 9p -o trans=virtio,msize=262144,cache=loose,ro host /host
mount -t tmpfs layer /layer
mkdir /layer/upper /layer/work
mount -t overlay -o lowerdir=/host,upperdir=/layer/upper,workdir=/layer/work root /guest

cd /guest
mount -t proc proc proc
mount -t sysfs sysfs sys
mount -t tmpfs -o mode=755 run run
mount -t devtmpfs dev dev
mkdir dev/pts dev/shm run/shared
mount -t devpts -o gid=5,mode=620 devpts dev/pts
mount -t tmpfs shm dev/shm
ln -s /proc/self/fd dev/fd
mount -t 9p -o trans=virtio,msize=262144 shared run/shared

hostname guest
ip link set lo up
ip link set eth0 up
ip address add 10.0.2.15/24 dev eth0  # where QEMU sends forwarded connections

exec switch_root /guest /bin/sh -e /run/shared/start.sh
