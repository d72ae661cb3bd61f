package rimeid.spring;

import jakarta.persistence.EntityManagerFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.function.SingletonSupplier;
import rimeid.Generator;
import rimeid.jpa.GeneratedIds;

/** Has entities' keys drawn from the generator bean, before any other bean can save one. */
final class EntityKeys implements BeanFactoryPostProcessor, AutoCloseable {
  private Runnable undo = () -> {};

  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    // So that the generator is closed after every bean that uses JPA.
    String[] generators = beans.getBeanNamesForType(Generator.class, true, false);
    for (String name : beans.getBeanNamesForType(EntityManagerFactory.class, true, false)) {
      for (String generator : generators) {
        beans.registerDependentBean(generator, BeanFactoryUtils.transformedBeanName(name));
      }
    }
    var generator = SingletonSupplier.of(() -> beans.getBean(Generator.class));
    undo = GeneratedIds.drawFrom(() -> generator.obtain().nextId());
  }

  @Override
  public void close() {
    undo.run();
  }
}
